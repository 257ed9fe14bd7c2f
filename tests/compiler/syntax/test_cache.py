import pytest
from lark import Lark

from unc.compiler.syntax.cache import cached_parser


def builds(path, word="yes"):
    """Whether the parser had to be built. Either way it must take its word."""
    grammar, built = f'start: "{word}"', []

    def build():
        built.append(Lark(grammar, parser="lalr", propagate_positions=True))
        return built[0]

    assert cached_parser(build, grammar.encode(), path).parse(word).meta.end_pos == len(word)
    return bool(built)


def test_the_tables_are_built_once_for_each_grammar(tmp_path):
    path = tmp_path / "new" / "tables"
    assert [builds(path, word) for word in ("yes", "yes", "no", "no")] == [True, False, True, False]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda kept: kept[:-9], lambda kept: kept.replace(b"yes", b"yet")])
def test_damaged_tables_are_replaced(tmp_path, damage):
    builds(path := tmp_path / "tables")
    path.write_bytes(damage(path.read_bytes()))
    assert [builds(path), builds(path)] == [True, False]


def test_it_does_without_where_it_cannot_write(tmp_path):
    (tmp_path / "file").touch()
    assert [builds(tmp_path / "file" / "tables") for _ in range(2)] == [True, True]
