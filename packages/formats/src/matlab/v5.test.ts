import { it } from 'vitest';
import { at, expectRecorded, expectRefusal, python } from '../files.fixture.js';
import { readArray } from '../internal.js';

it('reads what SciPy writes, however deep it lies', async (context) => {
  const recorded = python(
    context,
    `cube = np.arange(24.).reshape(2, 3, 4)
sparse = sp.random(30, 20, 0.2, 'csc', random_state=1)
grid = np.empty((150, 2), object)
for k in range(300): grid[k % 150, k // 150] = np.array([[k, -k]])
people = np.array([[(np.eye(2),), (cube,)]], [('x', object)])
deep = np.ones((1, 1))
for level in range(40): deep = dict(a=deep)
plain = dict(cube=cube, z=(cube * (1 - 2j)).astype('c8'), flags=cube > 5, tiny=np.int8([[-3]]), big=np.uint64([[2**60]]),
             S=sparse, Z=sparse * 1j, L=sparse > 0.5, none=sp.csc_matrix((2, 3)), empty=np.zeros((0, 3)))
for name, packed in [('plain.mat', False), ('packed', True)]:
    scipy.io.savemat(name, dict(plain, s=dict(t=dict(grid=grid), word='hi'), people=people, deep=deep), False, do_compression=packed)
    for key, value in plain.items(): expect(f'{name}:{key}', value)
    for key, k in [('{2,2}', 151), ('{152}', 151), ('{140, 2}', 289)]: expect(f'{name}:s.t.grid{key}', [[k, -k]])
    expect(f'{name}:people(2).x', cube)
    expect(f'{name}:s(1).t.grid{{1}}', [[0, 0]])
scipy.io.savemat('old.mat', dict(x=1.), format='4')`,
  );
  await expectRecorded(recorded);
  await expectRefusal(readArray(at('plain.mat:s')), /type struct.*"s.t.grid\{1,1\}"/);
  await expectRefusal(readArray(at('plain.mat:s.word')), /type char/);
  await expectRefusal(readArray(at('plain.mat:cubes')), /Did you mean "cube"/);
  await expectRefusal(readArray(at('plain.mat:people.x')), /no "people.x"/);
  await expectRefusal(readArray(at('plain.mat:s.t.grid{301}')), /has no/);
  await expectRefusal(readArray(at(`plain.mat:deep${'.a'.repeat(40)}`)), /nested deeper/);
  await expectRefusal(readArray(at('old.mat')), /older than MAT-file version 5/);
});
