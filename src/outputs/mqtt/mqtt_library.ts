// The only npm dependency. It has its own file so that a build can leave it out of the main bundle.
// The `npm:` prefix is needed because a program that imports this project does not get our imports.
export { connect, type IClientOptions, type MqttClient } from "npm:mqtt@^5";
