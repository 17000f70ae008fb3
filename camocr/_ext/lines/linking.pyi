import numpy as np

SEED: np.dtype[np.void]
