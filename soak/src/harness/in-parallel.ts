/** Runs `job` for each index below `total`, `width` at a time. */
export async function inParallel(total: number, width: number, job: (index: number) => Promise<void>): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < total) await job(next++);
  };
  await Promise.all(Array.from({ length: width }, lane));
}
