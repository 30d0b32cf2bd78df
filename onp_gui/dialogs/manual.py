"""The manual, offline."""

import onp_resources
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import column, row

_PICTURE_WIDTH = 820


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("ONP Studio manual")
        self.browser = named(QTextBrowser(openExternalLinks=True), "Manual")
        self.browser.document().setDocumentMargin(18)
        self.browser.sourceChanged.connect(self._lay_out)
        top = row(
            button("Back", self.browser.backward),
            button("Contents", lambda: self.show_page("index")),
            None,
            button("Close", self.close),
        )
        self.setLayout(column(top, self.browser, margin=8))
        self.resize(900, 680)

    def show_page(self, name: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(str(onp_resources.manual() / f"{name}.md")))
        self.show()
        self.activateWindow()

    def _lay_out(self) -> None:
        """Qt's Markdown comes with cramped tables and full-size pictures."""
        document = self.browser.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = QTextTableFormat(frame.format())
                look.setCellPadding(4)
                look.setBorder(0)
                frame.setFormat(look)
        cursor = document.find("\ufffc")
        while not cursor.isNull():
            picture = cursor.charFormat().toImageFormat()
            image = QImage(str(onp_resources.manual() / picture.name()))
            width = round(_PICTURE_WIDTH * self.devicePixelRatioF())
            smooth = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            document.addResource(
                QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), smooth
            )
            picture.setWidth(_PICTURE_WIDTH)
            QTextCursor(cursor).setCharFormat(picture)
            cursor = document.find("\ufffc", cursor)
