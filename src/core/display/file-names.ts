/** File systems allow 255 bytes. This leaves room for the extension and a browser's " (1)". */
const MAX_STEM_BYTES = 180;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;
/** What Windows forbids, control characters, half characters, and the marks that reverse how a name reads. */
const FORBIDDEN = /[<>:"/\\|?*\p{Cc}\p{Cs}\p{Bidi_Control}]+/gu;

function clipToBytes(text: string, limit: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(limit)).read);
}

/** A name that keeps the user's words, in any script, and is one plain, visible file on Linux, macOS and Windows. */
export function suggestFileName(parts: readonly string[], extension: string): string {
  const words = parts.map((part) => part.normalize('NFC').replace(/\s+/g, ' ').replace(FORBIDDEN, '_').trim());
  const joined = words.filter(Boolean).join(' - ');
  const stem = clipToBytes(joined.replace(/^[-.~ ]+/, ''), MAX_STEM_BYTES).replace(/[. ]+$/, '') || 'untitled';
  return `${WINDOWS_DEVICE.test(stem) ? '_' : ''}${stem}.${extension.replace(/^\./, '')}`;
}
