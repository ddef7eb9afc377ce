/** The picture goes to the child in pieces and never as a path, so the child has no say in what is opened. */
export type ToChild = { piece: Uint8Array } | { render: number } | { discard: true };

export type FromChild = { thumbnail: Uint8Array } | { refusal: string };

export const MAX_PICTURE_BYTES = 200 * 1024 * 1024;
export const MAX_PICTURE_PIXELS = 270_000_000;
