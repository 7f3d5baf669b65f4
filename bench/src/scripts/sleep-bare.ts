await new Promise((resolve) => setTimeout(resolve, 0));
process.exitCode = 7; // The code shows that the script finished. Printing would cost more than the job itself.
