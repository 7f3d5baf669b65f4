// The other side of a contender's connections: see `callPeer`.
process.on('message', async ([module, name, args]: [string, string, unknown[]]) => {
  const functions = await import(`./peers/${module}.js`);
  process.send?.([await functions[name](...args)]);
});
process.on('disconnect', () => process.exit(0));
