const ITEMS_PER_PIECE = 100;

/** A value's JSON, a piece at a time. As one string, a million cycles would pass the longest that V8 allows. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (Array.isArray(value)) {
    yield '[';
    // Only a short list can be a list of runs, whose own lists may be long.
    const step = value.length > ITEMS_PER_PIECE ? ITEMS_PER_PIECE : 1;
    for (let index = 0; index < value.length; index += step) {
      if (index > 0) yield ',';
      if (step === 1) yield* jsonPieces(value[index]);
      else yield JSON.stringify(value.slice(index, index + step)).slice(1, -1);
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null && Object.values(value).some(Array.isArray)) {
    let separator = '{';
    for (const [key, member] of Object.entries(value).filter(([, each]) => each !== undefined)) {
      yield `${separator}${JSON.stringify(key)}:`;
      yield* jsonPieces(member);
      separator = ',';
    }
    yield '}';
  } else yield JSON.stringify(value ?? null);
}
