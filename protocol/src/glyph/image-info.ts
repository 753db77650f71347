export interface PixelSize {
  readonly width: number;
  readonly height: number;
}

/** One of the sizes that a Genmoji holds, each a top-level image of its HEIC. */
export interface Strike extends PixelSize {
  readonly itemId: number;
}

/** The size is as shown, after any rotation that the file asks for. Of several strikes, it is the largest's. */
export interface ImageDetails extends PixelSize {
  readonly animated?: boolean;
  /** HEIC and AVIF only, in the order of the file. The primary image need not be the largest. */
  readonly strikes?: readonly Strike[];
  /** Present exactly when the image is a Genmoji: a HEIC that Apple's text system takes as an adaptive image glyph. */
  readonly contentIdentifier?: string;
  readonly contentDescription?: string;
}

export const turned = ({ width, height }: PixelSize, sideways: boolean | undefined): PixelSize =>
  sideways ? { width: height, height: width } : { width, height };
