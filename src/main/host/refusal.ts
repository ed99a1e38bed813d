/** A host's own answer to a request that it will not pass on, in the shape of the API's errors. */
export function refusal(status: number, message: string): Response {
  return new Response(JSON.stringify({ message }), { status, headers: { 'Content-Type': 'application/json' } });
}
