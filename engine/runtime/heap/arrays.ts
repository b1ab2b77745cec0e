type NumberArray = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;

/** A zeroed array of the same kind. */
export function blankLike<Kind extends NumberArray>(array: Kind, length: number): Kind {
  return new (array.constructor as new (length: number) => Kind)(length);
}

export function grown<Kind extends NumberArray>(array: Kind, length: number): Kind {
  const larger = blankLike(array, length);
  larger.set(array);
  return larger;
}

/** A stack of integers that the JavaScript collector never has to look into. */
export class IntStack {
  length = 0;
  private items = new Int32Array(16);

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length * 2);
    this.items[this.length++] = value;
  }

  pop(): number {
    return this.items[--this.length];
  }

  at(index: number): number {
    return this.items[index];
  }
}
