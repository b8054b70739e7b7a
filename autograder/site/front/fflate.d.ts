/** What is used of fflate, which the build puts beside these files. */
export function zipSync(files: Record<string, Uint8Array>): Uint8Array<ArrayBuffer>;
export function unzipSync(
  zip: Uint8Array,
  options: { filter(file: { name: string; originalSize: number }): boolean },
): Record<string, Uint8Array>;
