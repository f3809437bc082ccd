"""A code such as 0012 is often the number 12, and only its number format has the zeros."""

import re
from functools import lru_cache


class Padded(float):
    """A number that Excel shows with leading zeros. As a figure it is that number, and as a name its `text`."""

    text: str


@lru_cache(maxsize=1024)
def digits_of(number_format: str) -> int:
    """To how many digits a format such as `0000` fills a number up, or 0 if it is of another kind."""
    code = re.sub(r"\[[^\]]*\]|_.", "", number_format.split(";")[0])
    match = re.fullmatch(r"#*(0[0#]+)", code)
    return len(match[1]) if match else 0


def padded(number: float, digits: int) -> float:
    if not (number.is_integer() and 0 <= number < 10 ** (digits - 1)):
        return number
    code = Padded(number)
    code.text = f"{number:0{digits}.0f}"
    return code
