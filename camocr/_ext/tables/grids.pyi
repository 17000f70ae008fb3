# Only other kernels call this module.
from typing_extensions import disjoint_base

@disjoint_base
class Grid: ...
