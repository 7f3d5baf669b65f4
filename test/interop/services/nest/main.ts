import 'reflect-metadata';
import { Body, Controller, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

@Injectable()
class Calculator {
  double(number: number): number {
    return number * 2;
  }

  onApplicationShutdown(): void {
    console.log('stopped');
  }
}

@Controller()
class CalculatorController {
  constructor(private readonly calculator: Calculator) {}

  @Post('double')
  double(@Body('number') number: number): { result: number } {
    return { result: this.calculator.double(number) };
  }
}

@Module({ controllers: [CalculatorController], providers: [Calculator] })
class AppModule {}

const app = await NestFactory.create(AppModule);
await app.enableShutdownHooks().listen(Number(process.env.PORT));
console.log('started');
