declare module 'lunr-languages/*' {
  /** Adds a language, or the support that languages need, to Lunr. */
  export default function extend(lunr: unknown): void;
}
