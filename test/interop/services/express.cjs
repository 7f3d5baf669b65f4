const express = require('express');

const app = express();
app.post('/double', express.json(), (request, response) => {
  setTimeout(() => response.json({ result: request.body.number * 2 }), Math.random() * 50);
});
const server = app.listen(process.env.PORT, () => console.log('started'));
process.on('SIGTERM', () => server.close(() => console.log('stopped')));
