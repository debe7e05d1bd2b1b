// Formats that people have soundings in and foehn does not read, and what to do about each.
import { InputError } from "../../errors.ts";

type Known = readonly [mark: RegExp, what: string, remedy: string];

const AS_CSV = "save its levels as CSV, with the units in the headings";
const FROM_ARCHIVE = "take the same ascent from the University of Wyoming or from IGRA2";

/** By their first bytes, each read as a character. */
const BINARY: readonly Known[] = [
  [/^[\s\S]{0,200}BUFR\0/, "BUFR", `write its levels as CSV with pdbufr or ecCodes' bufr_filter, or ${FROM_ARCHIVE}`],
  [/^\xd0\xcf.\xe0\xa1\xb1/, "a spreadsheet", AS_CSV],
  [/^[\s\S]{0,8}Standard (?:Jet|ACE) DB/, "a Vaisala DC3DB or other Access database", "export it as EDT text"],
  [/^GEMPAK DATA/, "a GEMPAK file", `list it with snlist, or read it with MetPy and ${AS_CSV}`],
  [/^%PDF-/, "a PDF", `copy its table into a text file, or ${FROM_ARCHIVE}`],
  [/^(?:\x89PNG|GIF8[79]a|\xff\xd8\xff)/, "a picture", "download the sounding as a text list, not as a diagram"],
  [/^MATLAB \d\.\d MAT/, "a MATLAB file", AS_CSV],
  [/^PAR1/, "a Parquet file", AS_CSV],
  [/^\x93NUMPY/, "a NumPy array", AS_CSV],
];

const TEXT: readonly Known[] = [
  [/\b(?:TT|PP|UU|XX)(?:AA|BB|CC|DD)\s+\d{4}[\d/]\s/, "in WMO TEMP or PILOT code", `decode it, or ${FROM_ARCHIVE}`],
  [
    /^#[A-Z]{2}\w{9} \d{4} \d\d \d\d \d\d [-\d ]{120}/,
    "IGRA's file of derived parameters",
    "download the station's -data.txt file instead",
  ],
  [/^#\d{19} *\d+$/m, "in the format of IGRA version 1", "download the station's file from IGRA2"],
  [/^AVAPS-[DT]\d\d /m, "a raw AVAPS D-file", "process it with ASPEN, and save it as EOL, CLASS or NetCDF"],
  [/^(?:.*\n)? *\d{1,4}[ ,]+(?:1001|2110|2160)\s*\n *[a-z]/i, "in NASA Ames format", AS_CSV],
  [
    /Can't get .{0,80}Observations|server is too busy/i,
    "a page with no sounding",
    "download it again, or another time",
  ],
  [/^\s*<\?xml/, "XML", `ask for CSV or NetCDF, or ${AS_CSV}`],
  [/^\s*<(?:!doctype html|html)(?![\s\S]*<pre)/i, "a web page with no listing", "download the sounding as text or CSV"],
];

function refusal(known: readonly Known[], start: string, name: string): InputError | undefined {
  const [, what, remedy] = known.find(([mark]) => mark.test(start)) ?? [];
  return what ? new InputError(`${name} is ${what}, which foehn does not read; ${remedy}`) : undefined;
}

/** The error for a file that starts with these bytes, if they are those of a known format. */
export const unreadBinary = (start: Uint8Array, name: string) => refusal(BINARY, String.fromCharCode(...start), name);

/** Likewise for a text that could not be read. */
export const unreadText = (text: string, name: string) => refusal(TEXT, text.slice(0, 4096), name);
