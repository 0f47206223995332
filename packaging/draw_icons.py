"""Draws the PNG and Windows icons and the installer's picture. Run it after changing bombeio.svg."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ICONS = HERE.parent / "resources" / "icons"
ICON_GROUND = "#0E3F66"
WINDOWS_SIZES = (16, 20, 24, 32, 40, 48, 64, 256)


def png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "bombeio.svg")).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def ico(sizes: tuple[int, ...]) -> bytes:
    """Qt writes only one size to a file, so the directory of PNG images is packed here."""
    images = [png(size) for size in sizes]
    directory = struct.pack("<HHH", 0, 1, len(images))
    offset = len(directory) + 16 * len(images)
    for size, image in zip(sizes, images, strict=True):
        directory += struct.pack("<BBBBHHII", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    return directory + b"".join(images)


def installer_picture() -> QImage:
    """Twice the size of the installer's side panel, for dense screens."""
    image = QImage(328, 628, QImage.Format.Format_RGB32)
    image.fill(ICON_GROUND)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "bombeio.svg")).render(painter, QRectF(36, 60, 256, 256))
    return image.convertToFormat(QImage.Format.Format_Indexed8, Qt.ImageConversionFlag.ThresholdDither)


if __name__ == "__main__":
    application = QGuiApplication(["draw_icons", "-platform", "offscreen"])
    (ICONS / "bombeio.png").write_bytes(png(256))
    (ICONS / "bombeio.ico").write_bytes(ico(WINDOWS_SIZES))
    installer_picture().save(str(HERE / "windows" / "side-panel.bmp"))
