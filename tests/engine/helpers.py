"""What the tests of several models share."""

import pytest

from emission.engine.messages import InputError


def refused(function, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        function(*args, **kwargs)
    return {problem.field: problem.code for problem in caught.value.problems}
