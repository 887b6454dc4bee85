const int LED = 9;
void loop() {
  for (int level = 0; level < 256; level++) {
    float duty = 255 * pow(level / 255.0, 2.2);
    analogWrite(LED, duty);
    delay(5);
  }
}
