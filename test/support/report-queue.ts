import { expect } from 'vitest';

/** A client of the report-queue example's front end, once that process listens. */
export async function frontEndClient(frontEnd) {
  const [, jobs] = await frontEnd.printed(/URLs to (\S+)\n/);
  const post = (body, type = 'application/json') =>
    fetch(jobs, { method: 'POST', headers: { 'content-type': type }, body });
  const look = async (address) => (await fetch(new URL(address, jobs))).json();
  return {
    jobs,
    post,
    look,
    /** Gives the address of the new job. */
    async submit(...urls) {
      const response = await post(JSON.stringify(urls));
      expect(response.status).toBe(202);
      return response.headers.get('location');
    },
    async report(address) {
      await expect.poll(() => look(address), { timeout: 60_000 }).toMatchObject({ state: 'done' });
      return (await look(address)).report;
    },
  };
}
