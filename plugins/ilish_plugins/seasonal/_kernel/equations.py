"""Growth within a step, for numbers, arrays and kernels."""

from typing import Any


def grown(b_k: Any, decay: Any) -> Any:
    """P / (d + (1 - d) P): the logistic curve's exact path over a time t, with d = exp(-r t).

    It never overshoots, whatever r is. A step is half its growth, its fishing, and the other half.
    """
    return b_k / (decay + (1.0 - decay) * b_k)
