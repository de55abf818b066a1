"""Markdown for the pages that present the stored results."""

import pandas as pd
from IPython.display import Markdown


def markdown_table(table: pd.DataFrame, corner: str, *formats: str) -> Markdown:
    """A table with a format for each column, or one for all; missing values are left blank."""
    forms = formats * table.shape[1] if len(formats) == 1 else formats
    lines = [[corner, *map(str, table.columns)], [":--", *["--:"] * table.shape[1]]]
    for name, *values in table.itertuples():
        cells = zip(forms, values, strict=True)
        lines.append([str(name), *("" if pd.isna(v) else form.format(v) for form, v in cells)])
    return Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def bullets(*sentences: str) -> Markdown:
    """A list."""
    return Markdown("\n".join(f"- {sentence}" for sentence in sentences))
