// The files are written by GDAL, in every layout that it has.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openGridded } from "../../src/formats/gridded/index.ts";
import { sourceFromBytes, unpacking } from "../../src/formats/source.ts";
import { openFile } from "../../src/node/files.ts";
import { requiresProgram } from "../support/requires.ts";
import { python, requiresXarray } from "../support/xarray.ts";
import { damaged, refusal, SEEDED, terrain, valuesOrRefusal } from "./support.ts";

const [COLUMNS, ROWS] = [70, 50];
const height = (i, j) => 1000 + 7 * i + 3 * j + ((i * j) % 13) * 50;
const expected = (isHole = (_i, _j) => false) =>
  Array.from({ length: COLUMNS * ROWS }, (_, n) => [n % COLUMNS, Math.floor(n / COLUMNS)]).map(([i, j]) =>
    isHole(i, j) ? Number.NaN : height(i, j),
  );

const WRITE = `
warnings.simplefilter("ignore")
import itertools, os, numpy as np
from osgeo import gdal, osr
gdal.UseExceptions()
os.chdir(sys.argv[1])
j, i = np.mgrid[:${ROWS}, :${COLUMNS}]
H = 1000 + 7 * i + 3 * j + i * j % 13 * 50
TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
def write(name, options="", kind="Float32", values=H, bands=1, system="EPSG:32612", nodata=None, unit=None, left=0):
    f = gdal.GetDriverByName("GTiff").Create(name, values.shape[1], ${ROWS}, bands, gdal.GetDataTypeByName(kind), options.split())
    f.SetGeoTransform([500000 + 30 * left, 30, 0, 4800000, 0, -30])
    srs = osr.SpatialReference(); srs.SetFromUserInput(system); f.SetSpatialRef(srs)
    band = f.GetRasterBand(1)
    if nodata is not None: band.SetNoDataValue(nodata)
    if unit: band.SetUnitType(unit)
    for n in range(bands): f.GetRasterBand(n + 1).WriteArray(values + n)
    return f
result = []
kinds = ["Int16", "UInt32", "Int64", "Float32", "Float64"]
for n, (order, kind, predictor) in enumerate(itertools.product(["LITTLE", "BIG"], kinds, [1, 2, 3])):
    if predictor == 3 and "Int" in kind: continue
    for k, method in enumerate(["LZW", "DEFLATE", "ZSTD"] + (["NONE", "PACKBITS", "LERC", "LERC_DEFLATE", "LERC_ZSTD"] if predictor == 1 else [])):
        if "LERC" in method and kind == "Int64": continue
        layout = [TILES, "BLOCKYSIZE=7", TILES + " BIGTIFF=YES INTERLEAVE=BAND", "BLOCKYSIZE=50"][(n + k) % 4]
        name = f"{order}-{kind}-{method}-{predictor}.tif"
        write(name, f"ENDIANNESS={order} COMPRESS={method} PREDICTOR={predictor} {layout}", kind, bands=1 + n // 2 % 2)
        # Some versions of libtiff cannot read back what they write in the other byte order.
        if (gdal.Open(name).ReadAsArray(band_list=[1]) == H).all(): result.append(name)
write("bits.tif", "NBITS=12", "UInt16"); result.append("bits.tif")
write("half.tif", "NBITS=16", values=H % 1024)
f = write("packed.tif", kind="Int16", values=2 * (H - 900)); f.GetRasterBand(1).SetScale(0.5); f.GetRasterBand(1).SetOffset(900); f = None
gdal.BuildVRT("packed.vrt", ["packed.tif"]); result += ["packed.tif", "packed.vrt"]

hole = (i // 16 == 1) & (j // 16 == 1)
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
f = write("mask.tif", "ENDIANNESS=BIG", values=H * ~hole); f.CreateMaskBand(gdal.GMF_PER_DATASET)
f.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~hole); f = None
gdal.Translate("cog.tif", "mask.tif", format="COG", creationOptions=["OVERVIEW_COUNT=2"])
f = write("alpha.tif", "ALPHA=YES", "Int16", H * ~hole, bands=2); f.GetRasterBand(2).WriteArray(255 * ~hole); f = None
write("lerc.tif", "COMPRESS=LERC", values=np.where(hole, np.nan, H))
write("sparse-nan.tif", TILES + " SPARSE_OK=YES COMPRESS=DEFLATE", values=np.where(hole, np.nan, H), nodata=np.nan)
write("sparse-big.tif", TILES + " SPARSE_OK=YES ENDIANNESS=BIG", "Int16", np.where(hole, -500, H), nodata=-500)
write("sparse-bare.tif", TILES + " SPARSE_OK=YES", values=H * ~hole)
write("sea.tif", TILES + " SPARSE_OK=YES COMPRESS=LZW", values=H * (i > 20))

write("vertical.tif", system="EPSG:26912+6360")
write("compound.tif", system="EPSG:2241+6360")
write("plane.tif", system="EPSG:2241")
write("band.tif", unit="US survey foot")
write("conflict.tif", system="EPSG:26912+6360", unit="m")
write("slope.tif", unit="degrees")

write("west.tif", values=H[:, :40]); write("east.tif", kind="Int16", values=np.where(i < 35, -1, H)[:, 30:], left=30, nodata=-1)
write("east32.tif", values=H[:, 30:], left=30); write("shifted.tif", left=70.5); write("zone.tif", left=70, system="EPSG:32613")
gdal.BuildVRT("mosaic.vrt", ["west.tif", "east32.tif"])
gdal.BuildVRT("coarse.vrt", ["west.tif", "east32.tif"], xRes=15, yRes=150); gdal.Translate("coarse.tif", "coarse.vrt")
gdal.BuildVRT("feet.vrt", ["band.tif"])
gdal.Warp("warped.vrt", "west.tif", format="VRT", dstSRS="EPSG:4326")
gdal.Translate("grid.asc", "vertical.tif", format="AAIGrid", outputSRS="EPSG:32612")
gdal.Translate("grid.nc", "mosaic.vrt", format="netCDF")
gdal.Translate("grid.xyz", "mosaic.vrt", format="XYZ"); result += ["mosaic.vrt", "grid.asc", "grid.xyz"]`;

describe.runIf(requiresXarray() && requiresProgram("gdalinfo"))("rasters from GDAL", () => {
  let [folder, plain] = ["", []];
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "foehn-"));
    plain = python(WRITE, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const open = (name) => unpacking(openFile)(join(folder, name));
  async function values(source, band?) {
    const field = (await openGridded(await source)).choose(band, "");
    const { x, y } = await field.plane();
    return [
      ...(await field.readWindow({ column: 0, row: 0, columns: Math.min(x.length, 99), rows: Math.min(y.length, 99) })),
    ];
  }
  /** The terrain at the pixel in column 10 and row 20. */
  async function pixel(file, keys = {}) {
    const paths = Array.isArray(file) ? file.map((name) => join(folder, name)) : join(folder, file);
    return (await (await terrain({ file: paths, centre: { x: 500_315, y: 4_799_385 }, ...keys })).at([0], [0]))[0];
  }

  test("every byte order, type, compression, predictor and layout gives the values that were written", async () => {
    expect(plain.length).toBeGreaterThan(100);
    const all = expected().join();
    const wrong = [];
    for (const name of plain) if ((await values(open(name)).catch((error) => [error])).join() !== all) wrong.push(name);
    expect(wrong).toEqual([]);
    expect(await values(open("half.tif"))).toEqual(expected().map((h) => h % 1024));
    expect(await values(open("BIG-Float32-LZW-1.tif"), "band1")).toEqual(expected());
    for (const name of ["LITTLE-UInt32-LZW-1.tif", "LITTLE-UInt32-ZSTD-1.tif", "LITTLE-UInt32-DEFLATE-1.tif"]) {
      expect(await values(open(name), "band2")).toEqual(expected().map((h) => h + 1));
    }
  });

  test.each(["mask", "cog", "alpha", "lerc", "sparse-nan", "sparse-big", "sparse-bare"])(
    "%s.tif has a hole",
    async (name) => {
      expect(await values(open(`${name}.tif`))).toEqual(expected((i, j) => i >> 4 === 1 && j >> 4 === 1));
    },
  );

  test("blocks that are left out of a sea of zeros are zeros", async () => {
    expect(await values(open("sea.tif"))).toEqual(expected().map((h, n) => (n % COLUMNS > 20 ? h : 0)));
  });

  test("heights in feet are converted, and refused where the file leaves doubt", async () => {
    for (const name of ["vertical.tif", "compound.tif", "band.tif", "feet.vrt"]) {
      expect(await pixel(name)).toBeCloseTo((height(10, 20) * 1200) / 3937, 5);
    }
    await expect(pixel("plane.tif")).rejects.toEqual(refusal(/laid out in feet.*set height_units/));
    await expect(pixel("conflict.tif")).rejects.toEqual(refusal(/is in "m", but .* units of 0.3048 m/));
    await expect(pixel("slope.tif")).rejects.toEqual(refusal(/"degrees", so is no height/));
    for (const name of ["plane.tif", "conflict.tif", "slope.tif"]) {
      expect(await pixel(name, { height_units: "ft" })).toBeCloseTo(0.3048 * height(10, 20), 5);
    }
  });

  test("tiles, a VRT, an ESRI grid with its .prj and NetCDF with a grid mapping lie in the same place", async () => {
    const centre = { lon: -110.987, lat: 43.346 };
    const at = async (...names) =>
      (await terrain({ file: names.map((name) => join(folder, name)), centre })).at([-500, 0, 110, 500], [-300, 300]);
    const whole = await at("LITTLE-Float32-NONE-1.tif");
    for (const names of [
      ["west.tif", "east.tif"],
      ["east.tif", "west.tif"],
      ["mosaic.vrt"],
      ["grid.asc"],
      ["grid.nc"],
    ]) {
      expect(await at(...names)).toEqual(whole.map((h) => expect.closeTo(h, 3)));
    }
    expect(await values(open("coarse.vrt"))).toEqual(await values(open("coarse.tif")));
  });

  test.each([
    [["west.tif", "shifted.tif"], /do not lie on one grid/],
    [["west.tif", "zone.tif"], /different coordinate systems/],
    [["west.tif", "band.tif"], /another tile states no unit/],
    ["warped.vrt", /is no simple mosaic, as it has "VRTWarpedDataset"/],
  ])("%j is refused", (file, reason) => expect(pixel(file)).rejects.toEqual(refusal(reason)));

  test.each(["/vsizip/a.zip/b.tif", "file:west.tif", "\\\\tiles\\west.tif", "NETCDF:grid.nc:Band1"])(
    "a VRT does not lead to %s",
    async (path) => {
      const text = readFileSync(join(folder, "mosaic.vrt"), "utf8").replace("west.tif", path);
      const asked = [];
      const mock = unpacking(async (name) => {
        asked.push(name);
        return sourceFromBytes(name, Buffer.from(text));
      });
      await expect(openGridded(await mock("m.vrt"))).rejects.toEqual(refusal(/only plain paths are followed/));
      expect(asked).toEqual(["m.vrt"]);
    },
  );

  test("a VRT that names itself is refused", async () => {
    writeFileSync(
      join(folder, "loop.vrt"),
      readFileSync(join(folder, "mosaic.vrt"), "utf8").replace("west.tif", "loop.vrt"),
    );
    await expect(pixel("loop.vrt")).rejects.toEqual(refusal(/made of another VRT/));
  });

  test.each(["BIG-Int16-LZW-2.tif", "LITTLE-Float32-ZSTD-3.tif", "mask.tif", "lerc.tif", "sea.tif", "mosaic.vrt"])(
    "%s, damaged, gives values or a refusal",
    async (name) => {
      const { beside } = await open(name);
      const read = (bytes) => valuesOrRefusal(values({ ...sourceFromBytes(name, bytes), beside }));
      await fc.assert(fc.asyncProperty(damaged(readFileSync(join(folder, name))), read), { ...SEEDED, numRuns: 60 });
    },
  );
});
