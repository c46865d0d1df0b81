// What figures with a panel for each channel share.

/** Something of each channel. The name is empty when there is one. */
export type Named<Own> = readonly (readonly [name: string, own: Own])[];

/** An axis label that says which channel it is of. */
export function labelled(name: string, quantity: string): string {
  return name ? `${name}: ${quantity}` : quantity;
}

/** The height of a panel in a small figure that has `count` of them. */
export function smallHeight(count: number): number {
  return count === 1 ? 170 : 110;
}
