from tests.ftlib.flooding.conftest import (  # noqa: F401
    case,
    example,
    synthetic_incidents,
)
