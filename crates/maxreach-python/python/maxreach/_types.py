"""What arguments may be."""

import os
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

#: A float is its shortest decimal, and a string is a number as in a file, such as "7/3".
Number: TypeAlias = int | float | Fraction | Decimal | str
#: One string, or several.
Texts: TypeAlias = str | Iterable[str]
#: Seconds, or a string such as "500ms".
Timeout: TypeAlias = float | timedelta | str
#: `math.inf` or "none" lifts the model's horizon.
Horizon: TypeAlias = int | float | Literal["none"]
#: A service day: "2026-03-04", a date, or a datetime or a pandas timestamp at midnight.
Day: TypeAlias = str | date
#: Seconds or minutes.
Unit: TypeAlias = Literal["s"] | Literal["min"]
#: The most slack of a connection that is held, "all", or a pattern with `*`; or a list of them.
Hold: TypeAlias = Number | Iterable[Number]
#: The delay of each event, by its name or by words such as "IC1 from Bern 8:04".
Late: TypeAlias = Mapping[Any, Number]
#: An amount such as "5%", 2 or "drive=5%"; a list of them; or an amount for each kind.
Longer: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]
#: The most incidents in a whole run, or "2/step" for those in each step. "none" lifts the model's.
AtMost: TypeAlias = int | str
#: An extra such as "exp:2", "exp:5%" or "drive=exp:5%"; a list of them; or an extra for each kind.
Random: TypeAlias = str | Iterable[str] | Mapping[str, str]
#: One time for all events, a time for each in their order, or a time for each by its name.
Times: TypeAlias = Number | Iterable[Number] | Mapping[Any, Number]
#: For each event its times at the steps 1, 2, …, with `None` or NaN for none; or a data frame or
#: the path of a table, with a column for each event.
Dates: TypeAlias = Mapping[Any, Iterable[Number | None]] | str | os.PathLike[str] | Any
