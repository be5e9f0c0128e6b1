"""Writes the C++ tables that take keywords into the library's option structs: option_tables.py _options.py OUTPUT

The keywords are the keys of the TypedDicts, so an option is declared only there. One that its struct lacks does not compile.
"""
import ast
import sys
from pathlib import Path

# The members that are not named as their keywords are.
RENAMED = {("TransformOptions", "orient"): "auto_orient", ("TransformOptions", "rotate"): "rotation",
           ("OptimizeOptions", "orient"): "auto_orient"}
# The members that take the keywords of a base class.
NESTED = {("ReencodeOptions", "_ReadingOptions"): "decoding.", ("ReencodeOptions", "_WritingOptions"): "encoding."}


def members_of(name: str, classes: dict[str, ast.ClassDef]) -> dict[str, str]:
    """For each keyword, its member. If two bases have a keyword, the first takes it."""
    members: dict[str, str] = {}
    for base in map(ast.unparse, classes[name].bases):
        for keyword, member in members_of(base, classes).items() if base in classes else ():
            members.setdefault(keyword, NESTED.get((name, base), "") + member)
    keywords = [ast.unparse(line.target) for line in classes[name].body if isinstance(line, ast.AnnAssign)]
    return members | {keyword: RENAMED.get((name, keyword), keyword) for keyword in keywords}


def table_of(name: str, members: dict[str, str]) -> str:
    return f"""template <>
struct Record<{name}> {{
  static constexpr const char* class_name = "{name}";
  static constexpr auto field_names = JFIF_WORDS({", ".join(members)});
  static auto members({name}& options) {{ return std::tie({", ".join("options." + each for each in members.values())}); }}
}};
"""


def main(source: Path, output: Path) -> None:
    classes = {node.name: node for node in ast.parse(source.read_text()).body if isinstance(node, ast.ClassDef)}
    tables = "".join(table_of(name, members_of(name, classes))
                     for name in classes if name.endswith("Options") and not name.startswith("_"))
    if not output.exists() or output.read_text() != tables:  # An unchanged file keeps its date, and the build its objects.
        output.write_text(tables)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
