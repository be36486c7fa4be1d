"""Write docs/models.md from the models' declarations, or with --check fail if it is stale."""

import sys
from pathlib import Path

from fractile._catalogue import list_models
from fractile._views.layout import as_markdown
from fractile._views.models import overview, reference

PAGE = Path(__file__).resolve().parent.parent / "docs" / "models.md"
OPENING = """\
# Models

`make generate` writes this page from the models' declarations; `fractile models NAME` prints the same.
An input is required only if a requested output needs it. A value outside its plausible range is refused,
unless it is a possible zero or `allow_unusual` lists the input.
"""


def main() -> None:
    models = list_models()
    text = (
        f"{OPENING}\n{as_markdown([*overview(models), *(block for model in models for block in reference(model))])}\n"
    )
    if "--check" not in sys.argv:
        PAGE.write_text(text, encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != text:
        sys.exit("docs/models.md is stale; run `make generate`")


if __name__ == "__main__":
    main()
