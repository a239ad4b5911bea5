// The one dependency. It has this file to itself so that a build can keep it out of the main
// bundle. A bare name would not be found by a program that imports the project from outside.
export { connect, type IClientOptions, type MqttClient } from "npm:mqtt@^5";
