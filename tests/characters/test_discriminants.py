from catalancli.characters.discriminants import fundamental_part


def test_fundamental_parts():
    parts = {1: 1, 4: 1, 9: 1, -4: -4, -16: -4, -12: -3, 12: 12, 45: 5, -32: -8, -99: -11}
    assert {d: fundamental_part(d) for d in parts} == parts
