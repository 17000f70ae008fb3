FEATURES: dict[str, int]
