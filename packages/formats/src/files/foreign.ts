/** What users bring that cannot be read, by its first bytes. */
const FOREIGN: [RegExp, string][] = [
  [/^BZh\d1AY/, 'it is packed with bzip2. Unpack it with bunzip2, or pack it with gzip.'],
  [/^\xfd7zXZ/, 'it is packed with xz. Unpack it with unxz, or pack it with gzip.'],
  [/^\(\xb5\/\xfd/, 'it is packed with Zstandard. Unpack it with unzstd, or pack it with gzip.'],
  [/^.{257}ustar/s, 'it is a tar archive. Unpack it, and name a file inside.'],
  [/^\xd0\xcf.\xe0/s, 'it is an Excel workbook. Save the sheet as CSV.'],
  [/^(PAR1|ARROW1)[^ -~]/, 'it is a Parquet or Arrow file. Save the table as CSV.'],
  [/^(RD[AX]\d\n|X\n\0)/, "it is in R's own format. Save the table with write.csv."],
  [/^\x80[^ -~]\x95/, 'it is a Python pickle. Save the array with numpy.save.'],
  [/^\xff\xd8\xff/, 'it is a JPEG image. Save it as PNG.'],
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer. Fetch the data with git lfs pull.'],
  [/^\s*<(!doctype|html|\?xml)/i, 'it is a web page or XML, not data. Was a download refused?'],
  [/^# Created by Octave/, "it is in Octave's text format. Save it with save -v7."],
];

/** Why a file in a format that is not read cannot be used, and what to do. */
export function foreignCause(start: string): string | undefined {
  return FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
}
