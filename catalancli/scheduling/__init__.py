"""What runs where: steps, the scheduler that starts them, and the cores of this machine."""
