// The little that the session uses of two packages whose published types would bring Node's globals into browser code.

declare module 'ws' {
  export default WebSocket;
}

declare module 'heic-decode' {
  interface Strike {
    readonly width: number;
    readonly height: number;
    decode(): Promise<{ data: Uint8ClampedArray<ArrayBuffer> }>;
  }
  const heic: { all(input: { buffer: Uint8Array }): Promise<Strike[] & { dispose(): void }> };
  export default heic;
}
