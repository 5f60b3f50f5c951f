"""Print pip constraints that hold each library at the lowest version that pyproject.toml allows."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in [*project["dependencies"], *project["optional-dependencies"]["cluster"]]:
    versions, semicolon, marker = requirement.partition(";")
    bound = re.match(r"([\w.-]+).*>=\s*([\w.]+)", versions)
    if bound is None:
        sys.exit(f"pyproject.toml: `{requirement}` needs a lowest version, written with >=.")
    print(f"{bound[1]}=={bound[2]}{semicolon}{marker}")
