"""The three operations, and the words for them."""

from collections.abc import Mapping

from eventwalk._errors import EventGraphError, shown

NONE, INSERT, DELETE, QUERY = range(4)
OP_WORDS = ("", "insert", "delete", "query")

VOCABULARY: Mapping[str, int] = {
    **dict.fromkeys(["insert", "add", "put", "set"], INSERT),
    **dict.fromkeys(["delete", "remove", "del"], DELETE),
    **dict.fromkeys(["query", "get", "find", "succ"], QUERY),
    "none": NONE,
}


def vocabulary_with(extra: Mapping[str, str] | None) -> Mapping[str, int]:
    """The usual words, and a user's own. A word that is mapped to ``none`` is no event."""
    if isinstance(extra, list | tuple) and not extra:
        extra = None
    if extra is not None and not isinstance(extra, Mapping):
        raise EventGraphError(f"op_map takes a dict such as {{'GET': 'query'}}, not {shown(extra)}")
    added: dict[str, int] = {}
    for word, meaning in (extra or {}).items():
        op = op_of(meaning)
        if op is None:
            raise EventGraphError(
                f"cannot map {shown(word)} to {shown(meaning)}; "
                "choose from insert, delete, query, none"
            )
        if added.setdefault(str(word).strip().lower(), op) != op:
            raise EventGraphError(f"{shown(word)} is mapped to two ops; letter case is ignored")
    return {**VOCABULARY, **added}


def op_of(word: object, vocabulary: Mapping[str, int] = VOCABULARY) -> int | None:
    """The op that a word names, in any letter case. None if the word is unknown."""
    if word is None or (isinstance(word, float) and word != word):
        return NONE
    if not isinstance(word, str):
        return None
    word = word.strip().lower()
    return vocabulary.get(word) if word else NONE
