"""A picture in SVG, drawn from top to bottom. ElementTree does the escaping, so users' names stay text."""

from xml.etree import ElementTree

from takt.report.words import printable

INK, GREY, FAINT = "#1d2733", "#5f6b7a", "#e3e7ec"


class Picture:
    """`y` is how far down the drawing has got, and in the end its height."""

    def __init__(self, title: str, width: float) -> None:
        self.width, self.y = width, 0.0
        font = {"font-family": "Helvetica, Arial, 'DejaVu Sans', sans-serif", "font-size": "12"}
        self._root = ElementTree.Element("svg", font, xmlns="http://www.w3.org/2000/svg", role="img")
        self.add("title").text = printable(title)
        self.add("rect", width="100%", height="100%", fill="white")

    def add(self, tag: str, **attributes: float | str) -> ElementTree.Element:
        written = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
            for name, value in attributes.items()
        }
        return ElementTree.SubElement(self._root, tag, written)

    def text(self, x: float, y: float, text: str, anchor: str = "start", fill: str = INK, **style: float | str) -> None:
        self.add("text", x=x, y=y, text_anchor=anchor, fill=fill, **style).text = printable(text)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str, **style: float | str) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **style)

    def box(self, x: float, y: float, width: float, height: float, fill: str, **style: float | str) -> None:
        self.add("rect", x=x, y=y, width=width, height=height, fill=fill, **style)

    def finished(self) -> str:
        width, height = f"{self.width:.0f}", f"{self.y:.0f}"
        self._root.attrib |= {"width": width, "height": height, "viewBox": f"0 0 {width} {height}"}
        ElementTree.indent(self._root, "")
        return ElementTree.tostring(self._root, encoding="unicode") + "\n"
