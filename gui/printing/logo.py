"""The operator's logo: from an image file to the project, and from there to the page."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter

from engine.errors import InputError
from engine.i18n import _

# Sharp at 600 dpi in the letterhead, and small enough to keep in every project file.
_MOST_PIXELS = 750


def read_logo(path: Path) -> bytes:
    """The picture as a PNG of modest size."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    size = reader.size()
    is_drawing = reader.format() in (b"svg", b"svgz")
    if size.isValid() and (is_drawing or max(size.width(), size.height()) > _MOST_PIXELS):
        fitted = size.scaled(_MOST_PIXELS, _MOST_PIXELS, Qt.AspectRatioMode.KeepAspectRatio)
        reader.setScaledSize(fitted)
    image = reader.read() if path.is_file() else QImage()
    if image.isNull():
        raise InputError(
            _("The logo could not be read as a picture."),
            _("Choose a PNG, JPEG, BMP or SVG file."),
            file=path,
        )
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def logo_image(content: bytes) -> QImage:
    """A null image when there is no logo."""
    return QImage.fromData(content) if content else QImage()
