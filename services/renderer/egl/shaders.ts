import { Gl, type EglLibrary } from '../native/egl';
import { integerFrom } from './gpu';

const vertexSource = `
  attribute vec2 corner;
  uniform vec2 targetSize;
  void main() {
    gl_Position = vec4(corner / targetSize * vec2(2.0, -2.0) + vec2(-1.0, 1.0), 0.0, 1.0);
  }`;

/**
 * Positions come from `gl_FragCoord`, so a pixel is the same whichever rectangle repaints it. `mediump` can't tell a
 * wide buffer's pixels apart, and NVIDIA's driver has `highp` though it leaves `GL_FRAGMENT_PRECISION_HIGH` undefined.
 */
function fragmentSource(planeCount: number, external: boolean): string {
  const eachPlane = (line: (plane: number) => string): string =>
    Array.from({ length: planeCount }, (_, plane) => line(plane)).join('\n');
  const sampler = external ? 'samplerExternalOES' : 'sampler2D';
  return `${external ? '#extension GL_OES_EGL_image_external : require' : ''}
    precision highp float;
    uniform vec3 toBufferX, toBufferY;
    uniform vec4 crop, constant, fade;
    uniform mat4 toRgb;
    ${eachPlane((n) => `uniform ${sampler} plane${n}; uniform vec2 extent${n}, shift${n}; uniform mat4 weights${n};`)}
    void main() {
      vec3 here = vec3(gl_FragCoord.xy, 1.0);
      vec2 pixel = clamp(vec2(dot(toBufferX, here), dot(toBufferY, here)), crop.xy, crop.zw);
      vec4 sum = constant ${eachPlane((n) => `+ weights${n} * texture2D(plane${n}, (pixel + shift${n}) / extent${n})`)};
      gl_FragColor = fade * (toRgb * sum);
    }`;
}

const cString = (text: string): Buffer => Buffer.from(`${text}\0`);

/** Draws buffers that have a certain number of planes. Attribute 0 is a triangle's corner. */
export class Program {
  readonly name: number;
  private readonly locations = new Map<string, number>();

  constructor(
    private readonly gl: EglLibrary,
    planeCount: number,
    external: boolean,
  ) {
    this.name = gl.glCreateProgram();
    this.attach(Gl.vertexShader, vertexSource);
    this.attach(Gl.fragmentShader, fragmentSource(planeCount, external));
    gl.glBindAttribLocation(this.name, 0, cString('corner'));
    gl.glLinkProgram(this.name);
    if (!integerFrom((out) => gl.glGetProgramiv(this.name, Gl.linkStatus, out))) {
      const text = Buffer.alloc(1024);
      const length = integerFrom((out) => gl.glGetProgramInfoLog(this.name, text.length, out, text));
      throw new Error(`the driver rejects our shaders: ${text.toString('utf8', 0, length)}`);
    }
    gl.glUseProgram(this.name);
    for (let plane = 0; plane < planeCount; plane++) gl.glUniform1i(this.uniform(`plane${plane}`), plane);
  }

  uniform(name: string): number {
    const location = this.locations.get(name) ?? this.gl.glGetUniformLocation(this.name, cString(name));
    this.locations.set(name, location);
    return location;
  }

  private attach(type: Gl, source: string): void {
    const { gl } = this;
    const shader = gl.glCreateShader(type);
    gl.shaderSource(shader, source);
    gl.glCompileShader(shader);
    gl.glAttachShader(this.name, shader);
    gl.glDeleteShader(shader);
  }
}
