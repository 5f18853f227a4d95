"""A line as the engines see it. Start with `problem`.

`blocks` and `ranges` shape it, `names` leads back to the line, and `windows` and `reshaping` make
other problems out of it.
"""

from taktline.model.problem.problem import (
    Feature,
    MoveCap,
    Plan,
    Problem,
    features_named_by,
    group_sums,
    leaders,
)

__all__ = ["Feature", "MoveCap", "Plan", "Problem", "features_named_by", "group_sums", "leaders"]
