"""Writes the samples of GeoTiffTests into the current folder. It needs GDAL's Python bindings; the tests do not.

Each holds one plane: 1000 m at the origin, rising 0.1 to the east and 0.05 to the north.
"""
import numpy
from osgeo import gdal, osr

gdal.UseExceptions()
COLUMNS, ROWS = 24, 20
TILES = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"
DEFLATE = "-co COMPRESS=DEFLATE"


def system(text):
    result = osr.SpatialReference()
    result.SetFromUserInput(text)
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result


def write(name, code, options, origin=(46.5, 8), unit_m=1, void=None):
    own, local = system(f"EPSG:{code}"), system(f"+proj=aeqd +lat_0={origin[0]} +lon_0={origin[1]} +datum=WGS84")
    x, y, _ = osr.CoordinateTransformation(local, own).TransformPoint(0, 0)
    dx, dy = (0.0013, 0.0009) if own.IsGeographic() else (100 / own.GetLinearUnits(),) * 2
    west, north = x - 11.3 * dx, y + 9.6 * dy
    centres = [(west + (i + 0.5) * dx, north - (j + 0.5) * dy) for j in range(ROWS) for i in range(COLUMNS)]
    places = numpy.array(osr.CoordinateTransformation(own, local).TransformPoints(centres))
    heights = ((1000 + 0.1 * places[:, 0] + 0.05 * places[:, 1]) / unit_m).reshape(ROWS, COLUMNS)
    if void is not None:
        heights[3, 4] = void
    image = gdal.GetDriverByName("MEM").Create("", COLUMNS, ROWS, 1, gdal.GDT_Float32)
    image.SetSpatialRef(own)
    image.SetGeoTransform((west, dx, 0, north, 0, -dy))
    image.GetRasterBand(1).WriteArray(heights)
    gdal.Translate(f"{name}.tif", image, options=options)


write("degrees-int16", 4326, "-ot Int16 -co BLOCKYSIZE=7")
write("degrees-lzw-big-endian", 4269, "-ot UInt16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG")
write("utm-tiles", 32632, f"{TILES} {DEFLATE} -co PREDICTOR=3")
write("utm-bigtiff-point", 25832, f"{TILES} -co COMPRESS=LZW -co BIGTIFF=YES -mo AREA_OR_POINT=Point")
write("utm-float64", 32632, f"-ot Float64 {DEFLATE} -co PREDICTOR=2 -co BLOCKYSIZE=7")
write("utm-scaled", 32632, f"-ot Int16 {DEFLATE} -scale 900 1000 0 1000 -a_scale 0.1 -a_offset 900")
write("utm-south", 32719, DEFLATE, origin=(-33.5, -70.5))
write("utm-feet", "26913+6360", DEFLATE, origin=(39, -106), unit_m=1200 / 3937)
write("no-data", 32632, f"-ot Int16 {DEFLATE} -a_nodata 0", void=0)
write("west-half", 32632, f"{DEFLATE} -srcwin 0 0 14 20")
write("east-half", 32632, f"{DEFLATE} -srcwin 14 0 10 20")
write("swiss-grid", 2056, f"-ot Int16 {DEFLATE}")
write("state-plane", 2232, f"-ot Int16 {DEFLATE}", origin=(39, -106), unit_m=0.3048)
write("zstd", 32632, "-ot Int16 -co COMPRESS=ZSTD")
write("bigtiff-big-endian", 32632, f"-ot Int16 {DEFLATE} -co BIGTIFF=YES -co ENDIANNESS=BIG")
write("two-bands", 32632, f"-ot Int16 {DEFLATE} -b 1 -b 1")
