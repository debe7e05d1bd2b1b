"""Saves one hill in several projections and units into a folder, and prints what PROJ says of other systems."""
import json
import sys

import numpy as np
from osgeo import gdal, osr
from pyproj import CRS, Transformer

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
folder, wanted = sys.argv[1], json.loads(sys.argv[2])

east, north = np.meshgrid(np.arange(-2990, 3000, 20.0), np.arange(2990, -3000, -20.0))
heights = 1500 + 0.05 * north + 500 * np.exp(-(((east - 500) / 900) ** 2) - ((north + 400) / 600) ** 2)
for name, (system, metres) in wanted["hills"].items():
    hill = gdal.GetDriverByName("MEM").Create("", 300, 300, 1, gdal.GDT_Float32)
    hill.SetGeoTransform([-3000, 20, 0, 3000, 0, -20])
    hill.SetProjection(CRS("+proj=aeqd +lon_0=-113 +lat_0=43.4 +datum=WGS84").to_wkt())
    hill.GetRasterBand(1).WriteArray(heights / metres)
    horizontal = system.split("+")[0] if system.startswith("EPSG") else system
    nodata = None if name.startswith("zeros") else -32768
    warped = gdal.Warp("", hill, format="MEM", dstSRS=horizontal, resampleAlg="cubic", dstNodata=nodata, errorThreshold=0.01)
    gdal.Translate(f"{folder}/{name}", warped, outputSRS=system)

systems = {}
for code, (lon, lat) in wanted["systems"].items():
    crs = CRS(code)
    for name, text in {"code": code, "parameters": crs.to_proj4()}.items():
        reference = osr.SpatialReference()
        reference.SetFromUserInput(text)
        file = gdal.GetDriverByName("GTiff").Create(f"{folder}/{code[5:]}-{name}.tif", 2, 2)
        file.SetSpatialRef(reference)
        file.SetGeoTransform([0, 1, 0, 0, 0, -1])
        file = None
    systems[code] = {
        "point": Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat),
        "unit": crs.axis_info[0].unit_conversion_factor,
        "texts": [crs.to_wkt(version) for version in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019")],
        "mapping": {key: value for key, value in crs.to_cf().items() if key != "crs_wkt"},
    }
print(json.dumps(systems))
