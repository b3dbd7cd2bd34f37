"""The files of a paper's source. None outside the paper's folder is opened."""

import re
import unicodedata
from bisect import bisect
from pathlib import Path

from claimdb.latex.tokens import Lexer, Token
from theorems.errors import InputError
from theorems.text import read_text

MAX_SOURCE_BYTES = 10_000_000
MAX_FILES = 1_000
END_OF_FILE = r"\end of file"

_VERBATIM = re.compile(
    r"\s*\{((?:[BL]?[Vv]erbatim|lstlisting|minted|comment|filecontents|asy|asydef|alltt)\*?)\}"
)
_NOT_TEX = {
    r"\verb": re.compile(r"\*?(.).*?\1"),
    r"\lstinline": re.compile(r"(?:\[.*?\])?(?:\{.*?\}|(.).*?\1)"),
    **dict.fromkeys(
        (r"\url", r"\href", r"\path"), re.compile(r"\{[^{}#\n]*(?:#[^{}\d\n][^{}\n]*)?\}")
    ),
}
_REST_OF_A_NAME = re.compile(r"[@A-Za-z]*")


class Folder:
    def __init__(self, main: Path) -> None:
        self._root = main.parent.resolve()
        self._characters = self._files = 0
        self.main = self._tokens(main, main.name)

    def find(self, *names: str) -> str | None:
        """The first of these that is a file in the folder, once links are followed."""
        for name in names:
            try:
                path = (self._root / name).resolve()
                if path.parent.is_relative_to(self._root) and not path.exists():
                    path = _in_any_case(path).resolve()
                if path.is_relative_to(self._root) and path.is_file():
                    return path.relative_to(self._root).as_posix()
            except (OSError, ValueError, RuntimeError):
                continue
        return None

    def read(self, found: str) -> list[Token]:
        return self._tokens(self._root / found, found)

    def _tokens(self, path: Path, name: str) -> list[Token]:
        source = unicodedata.normalize("NFC", read_text(path, MAX_SOURCE_BYTES))
        self._characters += len(source)
        self._files += 1
        if self._characters > MAX_SOURCE_BYTES or self._files > MAX_FILES:
            limits = f"{MAX_SOURCE_BYTES // 10**6} MB and {MAX_FILES:,} files"
            raise InputError(f"with its inputs, a source may have at most {limits}").within(name)
        breaks = [found.start() for found in re.finditer("\n", source)]
        lexer, tokens = Lexer(source), []
        at_is_a_letter = path.suffix == ".sty"
        for text, offset in lexer:
            if text[0] == "\\":
                end = offset + len(text)
                if at_is_a_letter and (text[1].isalpha() or text[1] == "@"):
                    rest = _REST_OF_A_NAME.match(source, end)
                    if rest and rest[0] and source.startswith(text, offset):
                        text, lexer.position = text + rest[0], rest.end()
                if text in (r"\makeatletter", r"\makeatother"):
                    at_is_a_letter = text == r"\makeatletter" or path.suffix == ".sty"
                if skipped_to := _end_of_verbatim(source, text, end):
                    lexer.position = skipped_to
                    text = " " if text == r"\begin" else r"\verb"
            tokens.append(Token(text, bisect(breaks, offset - 1) + 1, name))
        return [*tokens, Token(END_OF_FILE, len(breaks) + 1, name)]


def _in_any_case(path: Path) -> Path:
    """As TeX finds a file, and as its author's own system may have."""
    others = sorted(path.parent.iterdir())
    return next((x for x in others if x.name.casefold() == path.name.casefold()), path)


def _end_of_verbatim(source: str, command: str, position: int) -> int | None:
    if command == r"\begin" and (found := _VERBATIM.match(source, position)):
        closing = f"\\end{{{found[1]}}}"
        end = source.find(closing, position)
        return end + len(closing) if end >= 0 else None
    found = _NOT_TEX[command].match(source, position) if command in _NOT_TEX else None
    return found.end() if found else None


def place_of(token: Token) -> str:
    return f"{token.file}:{token.at}"
