

# Taipan's addition: RFC 3454 folds case as Unicode 3.2 did, whatever letters have been added or paired since.
_fold_as_today = map_table_b3


def map_table_b3(code: str) -> str:
    folded = _fold_as_today(code)
    return code if any(unicodedata.category(letter) == "Cn" for letter in code + folded) else folded
