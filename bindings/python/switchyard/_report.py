"""The inspector's report, for a terminal, a notebook or a program."""

import html
import json
from typing import Any


class Report:
    """A snapshot of an engine. A notebook shows its page, and print() its text."""

    def __init__(self, text: str, data: str, page: str) -> None:
        self.text = text
        self.data: dict[str, Any] = json.loads(data)
        self.html = page

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        """The frame keeps the page's styles and script apart from the notebook's."""
        return (f'<iframe title="Switchyard inspector" sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
                'style="width: 100%; height: 640px; border: 0"></iframe>')
