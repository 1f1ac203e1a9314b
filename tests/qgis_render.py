"""Open layers in QGIS as a drag would, and draw each. Run it with the Python that has QGIS.

python3 qgis_render.py WEST,SOUTH,EAST,NORTH FILE...

Each FILE gives FILE.png of that extent, and FILE.legend.png.
"""

import os
import sys

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from qgis import core
from qgis.PyQt import QtCore, QtGui

PIXELS = 600
MM = 4  # pixels


def draw_map(layer, extent):
    settings = core.QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(core.QgsCoordinateReferenceSystem("EPSG:4326"))
    settings.setBackgroundColor(QtGui.QColor(0, 0, 0, 0))
    settings.setOutputSize(QtCore.QSize(round(PIXELS * extent.width() / extent.height()), PIXELS))
    settings.setExtent(extent)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def draw_legend(layer):
    tree = core.QgsLayerTree()
    tree.addLayer(layer)
    model, settings = core.QgsLayerTreeModel(tree), core.QgsLegendSettings()
    renderer = core.QgsLegendRenderer(model, settings)
    size = renderer.minimumSize() * MM
    image = QtGui.QImage(size.toSize(), QtGui.QImage.Format_ARGB32)
    image.fill(QtGui.QColor("white"))
    painter = QtGui.QPainter(image)
    painter.setRenderHint(QtGui.QPainter.Antialiasing)
    context = core.QgsRenderContext.fromQPainter(painter)
    context.setScaleFactor(MM)
    painter.scale(MM, MM)
    renderer.drawLegend(context)
    painter.end()
    return image


if __name__ == "__main__":
    application = core.QgsApplication([], False)
    application.initQgis()
    extent = core.QgsRectangle(*map(float, sys.argv[1].split(",")))
    for file in sys.argv[2:]:
        kind = core.QgsRasterLayer if file.endswith(".tif") else core.QgsVectorLayer
        layer = kind(file, os.path.basename(file))  # noqa: PTH119
        assert layer.isValid(), file
        draw_map(layer, extent).save(f"{file}.png")
        draw_legend(layer).save(f"{file}.legend.png")
    os._exit(0)  # QGIS may crash as Python takes its objects apart
