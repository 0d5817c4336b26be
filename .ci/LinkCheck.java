import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Has the JVM resolve every class, field and method that a jar refers to, against the class path. Left alone, it would
 * resolve only those that a run reaches.
 */
public final class LinkCheck extends MethodVisitor {
    private static final ClassLoader LOADER = ClassLoader.getSystemClassLoader();
    private static final Set<String> faults = new TreeSet<>();
    private static int references;

    private final Class<?> user;

    private LinkCheck(Class<?> user) {
        super(Opcodes.ASM9);
        this.user = user;
    }

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        try (JarFile jar = new JarFile(args[0])) {
            for (JarEntry entry : Collections.list(jar.entries())) {
                // The vector scanner needs an incubating module, and nothing of Netty.
                if (entry.getName().endsWith(".class") && !entry.getName().matches("module-info.*|.*/VectorScanner.*")) {
                    check(new ClassReader(jar.getInputStream(entry)));
                }
            }
        }
        faults.forEach(System.err::println);
        System.out.println(references + " references, " + faults.size() + " broken");
        System.exit(references > 0 && faults.isEmpty() ? 0 : 1);
    }

    private static void check(ClassReader reader) throws ClassNotFoundException {
        LinkCheck check = new LinkCheck(load(reader.getClassName()));
        check.resolve(() -> check.user.getDeclaredFields());
        check.resolve(() -> check.user.getDeclaredMethods());
        check.resolve(() -> check.user.getDeclaredConstructors());
        if (!Modifier.isAbstract(check.user.getModifiers())) {
            Arrays.stream(check.user.getMethods())
                    .filter(method -> Modifier.isAbstract(method.getModifiers()))
                    .map(Method::toString)
                    .forEach(method -> faults.add(check.user.getName() + " does not implement " + method));
        }
        reader.accept(
                new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public MethodVisitor visitMethod(int access, String name, String type, String generic, String[] thrown) {
                        return check;
                    }
                },
                0);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        resolve(() -> lookup().accessClass(load(type)));
    }

    @Override
    public void visitLdcInsn(Object constant) {
        if (constant instanceof Type type && type.getSort() != Type.METHOD) {
            visitTypeInsn(Opcodes.LDC, type.getInternalName());
        } else if (constant instanceof Handle handle && handle.getTag() >= Opcodes.H_INVOKEVIRTUAL) {
            int opcode = handle.getTag() == Opcodes.H_INVOKESTATIC ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
            visitMethodInsn(opcode, handle.getOwner(), handle.getName(), handle.getDesc(), handle.isInterface());
        }
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        resolve(() -> MethodType.fromMethodDescriptorString(descriptor, LOADER));
        Arrays.stream(arguments).forEach(this::visitLdcInsn);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        if (!isJdk(owner)) {
            resolve(() -> {
                Class<?> type = MethodType.fromMethodDescriptorString("()" + descriptor, LOADER).returnType();
                return opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC
                        ? lookup().findStaticGetter(load(owner), name, type)
                        : lookup().findGetter(load(owner), name, type);
            });
        }
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        if (!isJdk(owner)) {
            resolve(() -> {
                Class<?> target = load(owner);
                MethodType type = MethodType.fromMethodDescriptorString(descriptor, LOADER);
                if (target.isInterface() != isInterface) {
                    throw new IncompatibleClassChangeError(owner);
                } else if (!name.equals("<init>")) {
                    return opcode == Opcodes.INVOKESTATIC
                            ? lookup().findStatic(target, name, type)
                            : lookup().findVirtual(target, name, type);
                }
                // A lookup refuses a protected constructor, even to a subclass.
                return target == user.getSuperclass()
                        ? target.getDeclaredConstructor(type.parameterArray())
                        : lookup().findConstructor(target, type);
            });
        }
    }

    private void resolve(Reference reference) {
        references++;
        try {
            reference.resolve();
        } catch (ReflectiveOperationException | LinkageError | TypeNotPresentException broken) {
            faults.add(user.getName() + ": " + broken);
        }
    }

    private MethodHandles.Lookup lookup() throws IllegalAccessException {
        return MethodHandles.privateLookupIn(user, MethodHandles.lookup());
    }

    private static boolean isJdk(String owner) {
        return owner.startsWith("java/") || owner.startsWith("[");
    }

    private static Class<?> load(String internalName) throws ClassNotFoundException {
        return Class.forName(internalName.replace('/', '.'), false, LOADER);
    }

    private interface Reference {
        Object resolve() throws ReflectiveOperationException;
    }
}
