"""Text in the two languages of figures and reports."""

from dataclasses import dataclass

from colbase.errors import unknown

LANGUAGES = ("en", "ja")


def check_language(language: str) -> str:
    if language not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    return language


@dataclass(frozen=True)
class Text:
    """A phrase in English and Japanese. Call it with a language, and with values for any {fields}."""

    en: str
    ja: str = ""

    def __call__(self, language: str = "en", **fields: object) -> str:
        phrase = self.ja if check_language(language) == "ja" and self.ja else self.en
        return phrase.format(**fields) if fields else phrase
