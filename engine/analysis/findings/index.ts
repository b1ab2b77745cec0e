export function findingsOf(_: unknown): never[] {
  return [];
}
