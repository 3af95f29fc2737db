import { Decompress } from 'fzstd';

/** What a frame's header states (RFC 8878, 3.1.1.1), or Infinity. */
function sizesOf(frame: Uint8Array): { content: number; window: number } {
  const [descriptor = 0, windowCode = 0] = frame.subarray(4);
  const isOneSegment = (descriptor & 0x20) !== 0;
  const length = [isOneSegment ? 1 : 0, 2, 4, 8][descriptor >> 6] ?? 0;
  const start = (isOneSegment ? 5 : 6) + ([0, 1, 2, 4][descriptor & 3] ?? 0);
  const stated = frame
    .subarray(start, start + length)
    .reduceRight((sum, byte) => 256 * sum + byte, 0);
  const content = length === 0 ? Infinity : stated + (length === 2 ? 256 : 0);
  return { content, window: isOneSegment ? content : 2 ** (10 + (windowCode >> 3)) };
}

/** Null unless the frame decodes to the size that it states, which is at most `most`. */
export function unzstd(frame: Uint8Array, most: number): Uint8Array | null {
  const { content, window } = sizesOf(frame);
  // The library allocates the window that a frame asks for.
  if (content > most || window > Math.max(most, 1 << 23)) return null;
  const bytes = new Uint8Array(content);
  let size = 0;
  try {
    new Decompress((block) => {
      bytes.set(block, size);
      size += block.length;
    }).push(frame, true);
  } catch {
    return null;
  }
  return size === content ? bytes : null;
}
