"""Public holidays by country and region. The library is slow to load, so it loads when asked."""

from datetime import date

from PySide6.QtCore import QLocale


def countries() -> dict[str, str]:
    """Codes by name."""
    from holidays.registry import COUNTRIES

    def name(code: str, fallback: str) -> str:
        territory = QLocale.codeToTerritory(code)
        return fallback if territory == QLocale.Country.AnyCountry else QLocale.territoryToString(territory)

    return dict(sorted((name(code, title), code) for title, code, *_ in COUNTRIES.values()))


def regions(country: str) -> dict[str, str]:
    """Codes by name."""
    from holidays import country_holidays

    calendar = country_holidays(country)
    aliases = calendar.get_subdivision_aliases()
    return dict(sorted((max(aliases.get(code) or [code], key=len), code) for code in calendar.subdivisions))


def public_holidays(country: str, region: str, first: date, last: date) -> dict[date, str]:
    """Names by day."""
    from holidays import country_holidays

    years = range(first.year, last.year + 1)
    # Some days are closed in practice and not by law, such as Sweden's Christmas Eve.
    kinds = tuple(kind for kind in ("public", "de_facto") if kind in country_holidays(country).supported_categories)
    calendar = country_holidays(country, subdiv=region or None, years=years, language="en_US", categories=kinds)
    return {day: name for day, name in sorted(calendar.items()) if first <= day <= last}
