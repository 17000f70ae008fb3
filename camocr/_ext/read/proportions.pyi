CASE_ODDS: tuple[int, int]
FEATURES: int
OUTPUTS: int
