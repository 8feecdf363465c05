from catalancli.cli.main import main

main()
