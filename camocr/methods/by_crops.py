def read_by_crops(*a): pass
