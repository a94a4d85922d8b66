using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.Tests;

/// <summary>Holds the library's folders to their allowed dependencies, by what the compiled code really refers to.</summary>
public sealed partial class ArchitectureTests
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly Assembly Library = typeof(Model).Assembly;
    private static readonly string Source = Path.Combine(TestPaths.Root, "src", "FitWave");
    private static readonly string[] Computing = ["Theory", "Simulation", "Experiments"];

    // "" is the root namespace, which every folder may use.
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        [""] = [],
        ["Numerics"] = [],
        ["Models"] = ["Numerics"],
        ["Theory"] = ["Models", "Numerics"],
        ["Simd"] = ["Numerics"],
        ["Simulation"] = ["Models", "Numerics", "Simd"],
        ["Experiments"] = ["Theory", "Simulation", "Models", "Numerics", "Simd"],
        ["IO"] = ["Models", "Numerics"],
        ["Reports"] = ["IO", "Models", "Numerics"],
        ["Jobs"] = ["Experiments", "IO", "Models", "Numerics", "Reports", "Simd", "Simulation", "Theory"],
    };

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    private static readonly List<(Type User, Type Used)> Uses =
        [.. Library.GetTypes().Where(type => Folder(type) is not null).SelectMany(type => Mentioned(type).SelectMany(Parts).Distinct().Select(used => (type, used)))];

    [Fact]
    public void FoldersUseOnlyWhatTheyMay() => AssertNone(Uses.Where(use => !IsAllowed(use.User, use.Used)).Select(use => $"{use.User} uses {use.Used}"));

    [Fact]
    public void TheScanSeesInsideMethodsAndRefusesTheWrongDirection()
    {
        Assert.Contains((typeof(FitWave.IO.SettingText), typeof(FitWave.IO.TableSource)), Uses);
        Assert.False(IsAllowed(typeof(Model), typeof(FitWave.IO.ModelFile)));
        Assert.False(IsAllowed(typeof(FitWave.IO.VcfWriter), typeof(FitWave.Simulation.Simulator)));
        Assert.False(IsAllowed(typeof(FitWave.Theory.Predictor), typeof(FitWave.Simulation.GenomeSample)));
        Assert.True(IsAllowed(typeof(FitWave.IO.VcfWriter), typeof(FitWave.Simulation.GenomeSample)));
    }

    [Fact]
    public void EachFileIsInTheNamespaceOfItsFolder() => AssertNone(Files()
        .Where(file => !MayUse.ContainsKey(file.Folder) || !file.Code.Contains($"namespace {("FitWave." + file.Folder).TrimEnd('.')};", StringComparison.Ordinal))
        .Select(file => file.Path));

    [Fact]
    public void EnginesSeeOnlyTheBiology()
    {
        var engines = Files().Where(file => EngineFile().IsMatch(file.Path)).ToList();
        Assert.Contains(engines, file => file.Path == "Simulation/Reference/ReferenceLifeCycle.cs");
        AssertNone(engines.Where(file => ModelOrSetting().IsMatch(file.Code)).Select(file => file.Path));
    }

    [Fact]
    public void UnsafeCodeAndIntrinsicsStayInSimd() =>
        AssertNone(Files().Where(file => file.Folder != "Simd" && UnsafeCode().IsMatch(file.Code)).Select(file => $"{file.Path}: {UnsafeCode().Match(file.Code)}"));

    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));

    private static bool IsAllowed(Type user, Type used) =>
        Folder(used) is not { Length: > 0 } to || Folder(user) is not { } from || from == to || MayUse[from].Contains(to)
        || (from is "IO" or "Reports" && Computing.Contains(to) && (used.IsEnum || used.GetMethod("PrintMembers", Declared) is not null));

    private static string? Folder(Type type) =>
        type.Assembly == Library && type.Namespace?.Split('.') is ["FitWave", .. var rest] ? rest.FirstOrDefault("") : null;

    private static IEnumerable<(string Path, string Folder, string Code)> Files() =>
        from path in Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
        let parts = Path.GetRelativePath(Source, path).Split(Path.DirectorySeparatorChar)
        where parts[0] is not ("bin" or "obj")
        select (string.Join('/', parts), parts.Length > 1 ? parts[0] : "", Comment().Replace(File.ReadAllText(path), ""));

    private static IEnumerable<Type> Parts(Type? type) => type switch
    {
        null or { IsGenericParameter: true } => [],
        { HasElementType: true } => Parts(type.GetElementType()),
        { IsConstructedGenericType: true } => type.GenericTypeArguments.SelectMany(Parts).Append(type.GetGenericTypeDefinition()),
        _ => [type],
    };

    private static IEnumerable<Type?> Mentioned(Type type) =>
    [
        type.BaseType, .. type.GetInterfaces(), .. type.GetFields(Declared).Select(field => field.FieldType),
        .. type.GetMembers(Declared).OfType<MethodBase>().SelectMany(method => Operands(method).Append(method)).SelectMany(Signature),
    ];

    private static IEnumerable<Type?> Signature(MemberInfo member) => member switch
    {
        Type type => [type],
        MethodInfo method => [method.DeclaringType, method.ReturnType, .. method.GetGenericArguments(), .. method.GetParameters().Select(p => p.ParameterType)],
        _ => [member.DeclaringType],
    };

    /// <summary>The types, fields and methods that a method's instructions name.</summary>
    private static IEnumerable<MemberInfo> Operands(MethodBase method)
    {
        byte[] il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < il.Length;)
        {
            OpCode code = Codes[il[at] == 0xFE ? unchecked((short)(0xFE00 | il[at + 1])) : il[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok)
                yield return method.Module.ResolveMember(BitConverter.ToInt32(il, at), method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }
    }

    [GeneratedRegex(@"\bunsafe[\s{]|\bUnsafe\.(?!SizeOf)|\bNativeMemory\.|System\.Runtime\.Intrinsics")]
    private static partial Regex UnsafeCode();

    [GeneratedRegex(@"^Simulation/(Reference|Clones|Classes|Packets|Genealogy|Modifiers)/")]
    private static partial Regex EngineFile();

    [GeneratedRegex(@"\b(Model|Setting|Settings|SettingValues)\b")]
    private static partial Regex ModelOrSetting();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
