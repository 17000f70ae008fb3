import numpy as np
from numpy.typing import NDArray

def describe_pieces(
    labels: NDArray[np.int32], spans: NDArray[np.int32]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]: ...
def vote_templates(
    features: NDArray[np.float32], templates: NDArray[np.float32], near: float, far: float, shape: float
) -> NDArray[np.int32]: ...
def describe_insides(labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[np.float32]: ...
