export default {
  test: { include: ['vitest.fixture.js'], testTimeout: 15_000, server: { deps: { external: [/\/dist\//] } } },
};
