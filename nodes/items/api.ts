// What the route that previews a table answers. Both sides import this type.
export interface Preview {
  rows: number;
  /** Missing where the quantities are unclear. */
  tags?: number;
  entries: number;
  columns: { name: string; role?: 'key' | 'serial' | 'quantity' }[];
  /** The first rows, a cell for each column. */
  sample: string[][];
  sheet?: string;
  encoding?: string;
}
