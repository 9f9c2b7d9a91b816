// The emit table for C++ libraries, by the same method as the Rust one.

#include <algorithm>
#include <boost/signals2.hpp>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <sigc++/sigc++.h>
#include <string>
#include <vector>

#define QT_NO_KEYWORDS
#include <QObject>

using Case = std::function<void(uint64_t)>;

struct Floor {
    std::vector<std::function<void(uint32_t)>> listeners;
    template <class F> void add(F listener) { listeners.push_back(listener); }
    void fire(uint32_t amount) {
        for (auto &listener : listeners) listener(amount);
    }
};

template <class Signal> struct Library {
    Signal signal;
    template <class F> void add(F listener) { signal.connect(listener); }
    void fire(uint32_t amount) { signal(amount); }
};

class Sender : public QObject {
    Q_OBJECT
public:
    template <class F> void add(F listener) { connect(this, &Sender::fire, listener); }
Q_SIGNALS:
    void fire(uint32_t amount);
};

template <class Subject> Case emit_case(uint64_t listeners) {
    auto subject = std::make_shared<Subject>();
    auto counter = std::make_shared<uint64_t>(0);
    for (uint64_t i = 0; i < listeners; i++) {
        subject->add([sum = counter.get()](uint32_t amount) { *sum += amount; });
    }
    subject->fire(3);
    if (*counter != 3 * listeners) std::abort();
    return [subject, counter](uint64_t times) {
        for (uint64_t turn = 0; turn < times; turn++) {
            Subject *hidden = subject.get();
            asm volatile("" : "+r"(hidden) : : "memory");
            hidden->fire(turn);
        }
    };
}

double nanoseconds(Case &run, uint64_t times) {
    auto start = std::chrono::steady_clock::now();
    run(times);
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

// The first case's time, and then each other's ratio to it.
std::vector<double> measure(std::vector<Case> cases) {
    std::vector<uint64_t> counts(cases.size(), 1);
    for (size_t i = 0; i < cases.size(); i++) {
        auto is_short = [&] { return nanoseconds(cases[i], counts[i]) < 300'000; };
        while (is_short() || is_short() || is_short()) counts[i] *= 2;
    }
    std::vector<std::vector<double>> samples(cases.size());
    for (size_t round = 0; round < 201; round++) {
        for (size_t turn = 0; turn < cases.size(); turn++) {
            size_t i = (round + turn) % cases.size();
            samples[i].push_back(nanoseconds(cases[i], counts[i]) / counts[i]);
        }
        for (size_t i = 1; i < cases.size(); i++) samples[i].back() /= samples[0].back();
    }
    std::vector<double> medians;
    for (auto &sample : samples) medians.push_back(median(sample));
    return medians;
}

int main() {
    const char *names[] = {"Floor: `vector<function>`", "libsigc++ 3", "Boost.Signals2", "Qt 6"};
    std::vector<std::vector<double>> columns;
    for (uint64_t listeners : {0, 1, 8, 64, 1024}) {
        columns.push_back(measure({
            emit_case<Floor>(listeners),
            emit_case<Library<sigc::signal<void(uint32_t)>>>(listeners),
            emit_case<Library<boost::signals2::signal<void(uint32_t)>>>(listeners),
            emit_case<Sender>(listeners),
        }));
    }
    std::puts("| Emit in C++, by listeners | 0 | 1 | 8 | 64 | 1024 |\n|---|--:|--:|--:|--:|--:|");
    for (size_t row = 0; row < std::size(names); row++) {
        std::printf("| %s |", names[row]);
        for (auto &column : columns) std::printf(row == 0 ? " %.1f ns |" : " %.2f |", column[row]);
        std::puts("");
    }
}

#include "emit.moc"
