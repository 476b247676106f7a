"""Opens an output folder in headless QGIS, and checks what it draws.

Arguments: the folder, its CRS, the name of class 1, and optionally a PNG to save the project's map to.
"""

import csv
import pathlib
import sys

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QSize


def render(layers, crs, extent):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(crs)
    settings.setOutputSize(QSize(1200, 900))
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    assert not job.errors()
    labels = job.takeLabelingResults()
    return job.renderedImage(), settings, {label.labelText for label in labels.labelsWithinRect(extent)}


def colour_at(layers, crs, extent, point):
    image, settings, _ = render(layers, crs, extent)
    pixel = settings.mapToPixel().transform(point)
    return image.pixelColor(int(pixel.x()), int(pixel.y())).getRgb()[:3]


def check(folder, code, feasible, picture):
    project = QgsProject.instance()
    assert project.read(str(folder / "project.qgs"))
    crs, tree = project.crs(), project.layerTreeRoot()
    assert crs.authid() == code and len(tree.findGroups()) >= 5
    layers = list(project.mapLayers().values())
    assert all(layer.isValid() and layer.crs().isValid() for layer in layers)
    rasters = {pathlib.Path(layer.source()): layer for layer in layers if isinstance(layer, QgsRasterLayer)}
    assert set(rasters) == set(folder.rglob("*.tif"))

    for path, in_project in rasters.items():
        for layer in (in_project, QgsRasterLayer(str(path))):
            has_classes = path.stem in ("feasibility", "quality", "best_technology", "cyclone_class")
            assert layer.renderer().type() == ("paletted" if has_classes else "singlebandpseudocolor"), path
            assert layer.crs().authid() == code
            labels = [label for label, _ in layer.renderer().legendSymbologyItems()]
            assert path.stem != "lcoe" or all(label.endswith("USD/MWh") for label in labels), labels
            assert path.stem != "feasibility" or feasible in labels, labels

    with (folder / "sites.csv").open(encoding="utf-8") as file:
        sites = list(csv.DictReader(file))
    counts = [layer.featureCount() for layer in layers if "sites.gpkg" in layer.source()]
    assert sum(counts) == len(sites) and min(counts) > 0

    with (folder / "areas.csv").open(encoding="utf-8") as file:
        areas = list(csv.DictReader(file))
    counts = [layer.featureCount() for layer in layers if "areas.gpkg" in layer.source()]
    assert sum(counts) == len(areas) and min(counts) > 0

    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, project)
    best = to_map.transform(QgsPointXY(float(sites[0]["lon"]), float(sites[0]["lat"])))
    costs, reasons = (rasters[folder / sites[0]["plant"] / f"{name}.tif"] for name in ("lcoe", "feasibility"))
    extent = costs.extent()
    assert colour_at([reasons], crs, extent, best) == (0, 158, 115)
    red, green, blue = colour_at([costs], crs, extent, best)
    assert green > 190 and red > 100 and blue < 100, "the cheapest cell is at the yellow end of the ramp"

    shown = tree.checkedLayers()
    assert costs in shown and any("coastline.gpkg" in layer.source() and layer.featureCount() for layer in shown)
    image, _, labels = render(shown, crs, extent)
    assert len(labels & {site["rank"] for site in sites}) >= 5, labels
    assert labels & {f"A{area['rank']} {area['name']}" for area in areas}, labels
    if picture:
        image.save(picture[0])
    project.clear()


application = QgsApplication([], False)
application.initQgis()
check(pathlib.Path(sys.argv[1]).resolve(), sys.argv[2], sys.argv[3], sys.argv[4:])
application.exitQgis()
