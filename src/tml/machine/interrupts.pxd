cdef extern from *:
    """
    #ifdef _WIN32
    #define tml_arm(message, status)
    #define tml_hold(change)
    #else
    #include <signal.h>
    #include <string.h>
    #include <sys/time.h>
    #include <unistd.h>

    static char tml_message[64];
    static int tml_status;
    static void (*tml_python_handler)(int);
    static volatile sig_atomic_t tml_holds, tml_is_interrupted;

    static void tml_on_deadline(int number) {
        if (tml_holds) return;
        if (write(2, tml_message, strlen(tml_message)) < 0) { /* nobody is left to tell */ }
        _exit(tml_status);
    }

    static void tml_on_interrupt(int number) {
        struct itimerval deadline = {{0, 100000}, {0, 300000}};  /* repeats, in case of a hold */
        struct sigaction action;
        if (!tml_is_interrupted) {
            tml_is_interrupted = 1;
            memset(&action, 0, sizeof action);
            action.sa_handler = tml_on_deadline;
            sigaction(SIGALRM, &action, NULL);
            setitimer(ITIMER_REAL, &deadline, NULL);
        }
        tml_python_handler(number);
    }

    static void tml_arm(const char *message, int status) {
        struct sigaction action;
        sigaction(SIGINT, NULL, &action);
        if (action.sa_handler == SIG_IGN || action.sa_handler == SIG_DFL) return;
        if (action.sa_handler == tml_on_interrupt || action.sa_flags & SA_SIGINFO) return;
        strncpy(tml_message, message, sizeof tml_message - 1);
        tml_status = status;
        tml_python_handler = action.sa_handler;
        action.sa_handler = tml_on_interrupt;
        sigaction(SIGINT, &action, NULL);
    }

    #define tml_hold(change) (tml_holds += (change))
    #endif
    """
    void arm_deadline "tml_arm"(const char *message, int status)
    void hold_deadline "tml_hold"(int change)
