export interface RangeRequest {
  readonly path: string;
  /** Open on that path, and used for no other lock. */
  readonly descriptor: number;
  readonly start: number;
  /** 0 reaches to the end of any file. */
  readonly length: number;
  readonly shared: boolean;
}

export interface HeldRange {
  downgrade(): void;
  unlock(): void;
}
