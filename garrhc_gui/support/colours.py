"""The charts' colours. Bars are light in both themes, so one dark ink reads on all of them."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette

# Paul Tol's "light" scheme, which people with any common colour blindness can tell apart, and three more.
BAR_COLOURS = tuple(
    map(
        QColor,
        (
            "#77AADD",
            "#EE8866",
            "#EEDD88",
            "#FFAABB",
            "#99DDFF",
            "#44BB99",
            "#BBCC33",
            "#C3A6E0",
            "#E6B566",
            "#A8DDB5",
            "#D49FA5",
            "#DDDDDD",
        ),
    )
)
BLUE, ORANGE, YELLOW, GREY = 0, 1, 2, len(BAR_COLOURS) - 1
BAR_INK = QColor("#14181F")
# The one dark bar, so that late work stands out in grey too.
LATE_BAR, LATE_INK = QColor("#B3261E"), QColor("#FFFFFF")


@dataclass(frozen=True)
class Theme:
    paper: QColor
    ink: QColor
    faint_ink: QColor
    rule: QColor
    closed: QColor
    accent: QColor
    alarm: QColor
    caution: QColor


LIGHT = Theme(*map(QColor, ("#FFFFFF", "#1C2330", "#5B6575", "#E1E5EB", "#E9ECF0", "#1565C0", "#C62828", "#A85F00")))
DARK = Theme(*map(QColor, ("#242830", "#E8EBF0", "#A3ACBA", "#383E49", "#15171C", "#6CB2FF", "#FF7B72", "#F0B04A")))


def theme_of(palette: QPalette) -> Theme:
    return DARK if palette.base().color().lightness() < 128 else LIGHT


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def faded(colour: QColor, paper: QColor) -> QColor:
    mixed = ((colour.red(), paper.red()), (colour.green(), paper.green()), (colour.blue(), paper.blue()))
    return QColor(*((3 * own + 7 * ground) // 10 for own, ground in mixed))
